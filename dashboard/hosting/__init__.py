"""The server and what its visitors share: settings, sign-in, and the worker processes that carry out runs."""
