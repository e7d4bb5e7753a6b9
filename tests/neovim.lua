-- Drives `odin server` from Neovim's own client, set up as docs/editors.md says.
-- From the project's root, with `odin` on the PATH:
--   nvim --headless --clean -n -c 'luafile tests/neovim.lua'

local PATIENCE_MS = 30000

local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

local function soon(what, holds)
  assert(vim.wait(PATIENCE_MS, holds, 10), "timed out waiting for " .. what)
end

local function shows(buffer, rules)
  local function codes()
    return vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(buffer))
  end
  soon(vim.inspect(rules), function() return vim.deep_equal(codes(), rules) end)
  return vim.diagnostic.get(buffer)
end

local function ask(method, params)
  local _, response = next(assert(vim.lsp.buf_request_sync(0, method, params, PATIENCE_MS)))
  return assert(response.result, vim.inspect(response))
end

local function at(line, character)
  local position = { line = line, character = character }
  return {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = position,
    range = { start = position, ["end"] = position },
    context = { diagnostics = {} },
  }
end

local function edit(name)
  vim.cmd("hide edit " .. name)
  return vim.api.nvim_get_current_buf()
end

local function set_up()
  local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(manual:match("```lua\n(.-)```")))()
  local folder = vim.fn.tempname() .. "/my проект"
  vim.fn.mkdir(folder, "p")
  vim.api.nvim_set_current_dir(folder)
  vim.fn.writefile({ "[] > base", "  [self] > run", "    1 > @", "  [self] > step", "    0 > @" }, "base.eo")
  vim.fn.writefile({ "[] > derived", "  bsae > @", "  [self] > step", "    self.run self > @" }, "derived.eo")
end

local function take_first_fix(line, encoding)
  vim.lsp.util.apply_workspace_edit(ask("textDocument/codeAction", at(line, 2))[1].edit, encoding)
end

local function session()
  set_up()
  local derived = edit("derived.eo")
  shows(derived, { "undefined-decoratee" })
  local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
  take_first_fix(1, client.offset_encoding)
  same(vim.fn.getline(2), "  base > @")
  shows(derived, {})

  -- Unsaved text in one file closes a loop in another.
  local base = edit("base.eo")
  vim.api.nvim_buf_set_text(base, 2, 4, 2, 5, { '"😀".plus (self.step self)' })
  local found = shows(derived, { "mutual-recursion" })[1]
  same({ found.lnum, found.col }, { 2, 2 })

  edit("derived.eo")
  local definition = ask("textDocument/definition", at(3, 9))[1]
  same({ vim.uri_to_bufnr(definition.uri), definition.range.start.line }, { base, 1 })
  assert(ask("textDocument/hover", at(2, 11)).contents.value:find("Redefines `base.step`", 1, true))
  local item = ask("textDocument/prepareCallHierarchy", at(2, 11))[1]
  local call = ask("callHierarchy/incomingCalls", { item = item })[1]
  local column = client.offset_encoding == "utf-8" and 22 or 20
  same({ call.from.name, call.fromRanges[1].start.character }, { "run", column })

  take_first_fix(2, client.offset_encoding)
  same(vim.fn.getline(2), "# odin: ignore-file mutual-recursion in derived.step.")
  shows(derived, {})

  vim.lsp.stop_client(client.id)
  soon("the server to exit", function() return vim.lsp.client_is_stopped(client.id) end)
end

local passed, failure = xpcall(session, debug.traceback)
io.stderr:write(passed and "neovim: ok\n" or failure .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
