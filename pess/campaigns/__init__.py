"""Campaigns: many searches whose state lives in one folder, and reports on them."""
