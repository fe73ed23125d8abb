reading-it-beside-this-chapter: from-the-paper-to-the-code
