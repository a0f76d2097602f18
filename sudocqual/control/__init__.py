"""The three controls of SudocQual §3: structural, logical, and comparison with the computed links."""
