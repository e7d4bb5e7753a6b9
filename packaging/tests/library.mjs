// A loop that shows only with EO's standard library, and a small mirror to pull that from.

import { commitAll, folder } from "./user.mjs";

export const NEEDS_LIBRARY = `[n] > halvings
  if. > @
    n.eq 0
    0
    (halvings n.unchanged).plus 1

  [] +> halves-eight
    (halvings 8).eq 4 > @
`;

export async function mirror() {
  const home = folder({
    "objects/bytes.eo": "[@] > bytes\n  [b] > eq ?\n  $ > as-bytes\n",
    "objects/number.eo":
      "[as-bytes] > number\n  as-bytes > @\n  [x] > plus ?\n  [x] > minus ?\n  [x] > lte ?\n",
    "objects/number/unchanged.eo": "+package number\n\nx > [x] > unchanged\n",
  });
  await commitAll(home, "0.62.0");
  return home;
}
