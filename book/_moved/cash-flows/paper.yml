hayne-s-paper: from-hayne-s-paper-to-the-code
