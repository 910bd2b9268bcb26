"""From uploaded files, through a preview, to a draft or to rules in force."""
