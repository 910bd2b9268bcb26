"""The third step of the search: minimises and proves one criterion after another, starting with the terms."""
