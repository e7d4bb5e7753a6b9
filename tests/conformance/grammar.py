"""The pieces that programs are made of, as far as all releases spell them alike.

A rule is an expression on its first line, then the attributes that it needs.
`<sort>` is a hole for an expression of that sort, and `<sort x y>` is one inside a
formation, where the numbers `x` and `y` are in scope. `#` makes a name unique.
"""

Rules = dict[str, list[str]]

LITERALS: Rules = {
    "number": ["0", "1", "2", "3", "7", "42", "-1", "-5", "0.5", "-2.75", "255", "1000.125"],
    "small": ["0", "1", "2", "3"],
    "index": ["0", "1", "2", "0", "1", "-1", "-2", "3"],
    "divisor": ["2", "3", "-4", "0.25", "10"],
    "integer": ["1", "2", "-3", "17", "100", "-129", "30000", "70000"],
    "shift": ["0", "1", "3", "8", "9", "-1", "-8", "70"],
    "bool": ["true", "false"],
    "bytes": ["--", "01-", "FF-", "00-7F", "80-01", "CA-FE-BA-BE", "0F-F0-55", "12-34-56-78-9A"],
    "string": ['""', '"a"', '"hello"', '"two words"', '"привет"', '"x€y"', '"a\\nb"', '"a😀b"'],
    "text": ['"banana"', '"Hi There"', '"  an  "', '"a,b,c"', '"añb"'],
    "part": ['"a"', '"an"', '"b"', '","', '"z"'],
    "i64": ["<integer>.as-i64"],
    "tuple": ["* <number> <number> <number>", "* <number> <number>"],
    "any": ["<number>", "<bool>", "<bytes>", "<string>"],
}

BASIC: Rules = {
    "any": ["<number>", "<number>", "<number>", "<bool>", "<bytes>", "<string>", "<i64>"],
    "number": [
        "<number>.plus <number>",
        "<number>.minus <number>",
        "<number>.times <number>",
        "<number>.div <divisor>",
        "<number>.floor",
        "<number>.neg",
        "<number>.as-bytes.as-number",
        "<i64>.as-number",
        "<bytes>.size",
        "<string>.length",
        "<tuple>.length",
        "<tuple>.at <index>",
        "<bool>.if <number> <number>",
    ],
    "bool": [
        "<number>.gt <number>",
        "<number>.lt <number>",
        "<number>.gte <number>",
        "<number>.lte <number>",
        "<number>.eq <number>",
        "<number>.is-integer",
        # The bits of a NaN depend on the processor, so none may reach a result.
        "(<number>.div 0).gt <number>",
        "<bytes>.eq <bytes>",
        "<string>.eq <string>",
        "<i64>.gt <i64>",
        "<bool>.and <bool>",
        "<bool>.or <bool>",
        "<bool>.not",
        "<bytes>.as-bool",
    ],
    "bytes": [
        "<bytes>.and <bytes>",
        "<bytes>.or <bytes>",
        "<bytes>.xor <bytes>",
        "<bytes>.not",
        "<bytes>.right <shift>",
        "<bytes>.left <shift>",
        "<bytes>.concat <any>",
        "<bytes>.slice <small> <small>",
        "<number>.as-bytes.slice <small> <small>",
        "<any>.as-bytes",
        "<bool>.if <bytes> <bytes>",
    ],
    "string": [
        "<string>.slice <small> <small>",
        "<string>.slice 0 1",
        "string (<string>.concat <string>)",
        "<bool>.if <string> <string>",
        "(* <string> <string>).at <index>",
    ],
    "i64": [
        "<number>.as-i64",
        "<i64>.plus <i64>",
        "<i64>.minus <i64>",
        "<i64>.times <i64>",
        "<i64>.div <i64>",
        "<i64>.neg",
    ],
    "tuple": [
        "* <number> <number> <number>",
        "<tuple>.with <number>",
        "(tuple.empty.with <number>).with <number>",
    ],
}

OBJECTS = [
    """a#.plus a#
<number> > a#""",
    """c#.as-number.times <number>
<number> > c#!""",
    """c#.size
<any> > c#!""",
    """f# <number> <number>
[x y] > f#
  <number x y> > @""",
    """g# <number>
[x y] > f#
  x.minus <number y> > @
f# <number> > g#""",
    """twice# f# <number>
[x] > f#
  x.plus <number x> > @
[g x] > twice#
  g (g x) > @""",
    """(o# <number>).inner.w
[x] > o#
  <number x> > v
  [] > inner
    ^.v.plus <number ^.x> > w""",
    """o#.inner.m <number>
<number> > a#
[] > o#
  [] > inner
    [x] > m
      ^.^.^.a#.minus <number x> > @""",
    """child#.m <number>
[] > base#
  <number> > v
  [x] > m
    ^.v.times <number x> > @
[] > child#
  ^.base# > @
  <small> > v""",
    """child#.m child#
[] > base#
  <number> > v
  [self] > m
    self.v.minus <number ^.v> > @
[] > child#
  ^.base# > @
  <small> > v""",
    """(wrap# <number>).double.plus (wrap# <number>)
[origin] > wrap#
  origin > @
  $.times 2 > double""",
    """(<bool>.if left# right#).v
[] > left#
  <number> > v
[] > right#
  ^.left# > @
  @.v.plus 1 > v""",
]

RECURSION = [
    """f# <small>
[n] > f#
  (n.lt 1).if <number> ((^.f# (n.minus 1)).plus <number n>) > @""",
    """f# <small> <number>
[n acc] > f#
  (n.gt 0).if (^.f# (n.plus -1) (acc.times <divisor>)) acc > @""",
    """f# (<small>.plus 1)
[n] > f#
  n > k!
  (2.gt k).if k.as-number ((^.f# (k.as-number.plus -1)).plus (^.f# (k.as-number.plus -2))) > @""",
    """(even# <small>).if <number> <number>
[n] > even#
  (n.eq 0).if true (^.odd# (n.minus 1)) > @
[n] > odd#
  (n.eq 0).if false (^.even# (n.minus 1)) > @""",
    """sum# <tuple> 0
[items i] > sum#
  (items.length.gt i).if ((items.at i).plus (^.sum# items (i.plus 1))) 0 > @""",
    """first# <number> (loop# 1)
[x y] > first#
  x > @
[x] > loop#
  ^.loop# x > @""",
]

MEMORY = [
    """(malloc.for <number> scope#).as-number
[m] > scope#
  m.put (m.as-number.plus <number>) > @""",
    """(malloc.of 8 scope#).as-number
[m] > scope#
  seq (* (m.put <number>) (m.put (m.as-number.times <number>)) m.get) > @""",
    """(malloc.for <number> scope#).as-number
[m] > scope#
  seq (* (while more step) m.get) > @
  [i] > more
    i.lt <small> > @
  [i] > step
    ^.m.put (^.m.as-number.plus <number i>) > @""",
    """(malloc.for 0 scope#).as-number
[m] > scope#
  seq (* (while more step) m.get) > @
  [i] > more
    ^.m.as-number.lt <small> > @
  [i] > step
    ^.m.put (^.m.as-number.plus 1) > @""",
    """(malloc.for <number> scope#).as-number
[m] > scope#
  m.put (m.as-number.plus 1) > once!
  seq (* once once m.get) > @""",
    """(malloc.for <number> scope#).as-number
[m] > scope#
  m.put (m.as-number.plus 1) > again
  seq (* again again m.get) > @""",
    """((malloc.of 8 scope#).concat 00-00-00-00-00-00-00-00).as-bytes.size
[m] > scope#
  seq (* (m.write <small> <bytes>) (m.read <small> <small>)) > @""",
    """(malloc.of 8 scope#).as-i64.as-number
[m] > scope#
  seq (* (m.write <shift> <bytes>) m.get) > @""",
    """(while more# step#).as-bytes.size
[i] > more#
  i.lt <small> > @
[i] > step#
  <number i> > @""",
    "seq (* <any> <any> <number>)",
]

# The runtime's own messages hold source positions, so no handler reads one.
ERRORS = [
    '<bool>.if <number> (error "no")',
    '<number>.plus (error "no")',
    '(* <number> (error "no")).at <index>',
    'seq (* <any> (<bool>.if (error "no") true) <number>)',
    "<any>.missing",
    "<number>.plus <any>",
    "<bytes>.as-number",
    """f# <number>
[x y] > f#
  <bool x>.if x y > @""",
    """(try (<bool>.if <number> (error "no")) catch# true).as-number
[e] > catch#
  <number> > @""",
    """(try (error <string>) catch# true).as-number
[e] > catch#
  e.size > @""",
    """(try (<bytes>.slice <small> <small>).size catch# true).as-number
[e] > catch#
  -1 > @""",
    """(try (try (error <number>) again# true) catch# true).as-number
[e] > again#
  error (e.plus 1) > @
[e] > catch#
  e.times 2 > @""",
    """(try <number> catch# (<bool>.if true (error "finally"))).as-number
[e] > catch#
  <number> > @""",
]

RUNAWAY = [
    """f# <number>
[x] > f#
  ^.f# x > @""",
    """f# <small>
[x] > f#
  <number>.plus (^.f# (x.plus 1)) > @""",
    """f# <small>
[x] > f#
  (x.gt -1).if ((^.f# <small>).times 2) x > @""",
    """f# <small>
[x] > f#
  x > k!
  (-1.gt k).if 0 (^.f# (k.as-number.plus 1)) > @""",
    """ping# <number>
[x] > ping#
  (^.pong# x).plus 1 > @
[x] > pong#
  <bool>.if (^.ping# x) (^.ping# 0) > @""",
    """child#.m child#
[] > base#
  [self] > m
    self.n self > @
  [self] > n
    <number> > @
[] > child#
  ^.base# > @
  [self] > n
    self.m self > @""",
    """apply# apply#
[f] > apply#
  <number>.plus (f f) > @""",
    """a#
<number>.plus b# > a#
<number>.times a# > b#""",
]

LIBRARY = [
    "switch (* (* <bool> <any>) (* <bool> <any>) (* true <any>))",
    "switch (* (* <bool> <number>) (* <bool> <number>))",
    "<integer>.as-i32.plus <integer>.as-i32",
    "<integer>.as-i32.times <integer>.as-i32",
    "<integer>.as-i32.div <integer>.as-i32",
    "<integer>.as-i16.times <integer>.as-i16",
    "<integer>.as-i16.lt <integer>.as-i16",
    'sprintf "%d and %s" (* <integer> <string>)',
    'sprintf "%f, %b, %x" (* <number> <bool> <bytes>)',
    "(numbers <tuple>).max",
    "(numbers <tuple>).min",
    "(list <tuple>).contains <number>",
    "(list <tuple>).index-of <number>",
    "((list <tuple>).withouti <small>).length",
    "(list <tuple>).eq (list <tuple>)",
    """((list <tuple>).filtered keep#).length
[x] > keep#
  x.gt <number> > @""",
]

LIBRARY_OF_METHODS = [
    "(real <number>).abs",
    "(real <number>).mod <integer>",
    "(real <number>).pow <small>",
    "(text <text>).contains <part>",
    "(text <text>).starts-with <part>",
    "(text <text>).index-of <part>",
    "(text <text>).trimmed",
    "(text <text>).up-cased",
    "(text <part>).repeated <small>",
    "(text <text>).at <index>",
    "(text <part>).joined (* <string> <string>)",
    "((text <text>).split <part>).length",
    """(list <tuple>).reduced <number> add#
[acc x] > add#
  acc.plus <number x> > @""",
    """((list <tuple>).mapped f#).at <index>
[x] > f#
  <number x> > @""",
]

LIBRARY_OF_FUNCTIONS = [
    "abs <number>",
    "mod <number> <integer>",
    "pow <number> <small>",
    "contains <text> <part>",
    "starts-with <text> <part>",
    "index-of <text> <part>",
    "trimmed <text>",
    "up-cased <text>",
    "repeated <part> <small>",
    "at <text> <index>",
    "joined <part> (* <string> <string>)",
    "(split <text> <part>).length",
    """reduced (list <tuple>) <number> add#
[acc x] > add#
  acc.plus <number x> > @""",
    """(mapped (list <tuple>) f#).at <index>
[x] > f#
  <number x> > @""",
]
