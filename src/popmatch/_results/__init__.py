"""Results that are fit to send, in a coordinator's words. The app and `popmatch allocate` share them."""
