the-paper-s-tables: england-verrall-and-wuthrich-s-paper-checked
