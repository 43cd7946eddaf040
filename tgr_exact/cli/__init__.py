"""The `tgr` command. Modules here import the library inside their commands, to keep start-up short."""
