"""What rules are written with: exact numbers, worksheets, words, findings and the glossary."""
