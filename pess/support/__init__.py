"""What every layer needs: checks of arguments, safe files, and the version."""
