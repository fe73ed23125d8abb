the-paper-s-tables: from-the-paper-to-the-code
