"""Code that the tests share. The oracles here use nothing of the product but its JSON forms."""
