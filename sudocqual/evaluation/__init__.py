"""A method's answers scored against links that a user has corrected."""
