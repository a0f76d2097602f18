"""The criteria and filters that a rule file for corporate bodies and meetings can use."""
