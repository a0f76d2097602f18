"""Results as people and programs take them: RDF with provenance, files, and the HTML report."""
