"""The EN 10210 and EN 10219 hollow section catalog."""
