"""Lets admins decide on the defaults that mining proposes, and publish them."""
