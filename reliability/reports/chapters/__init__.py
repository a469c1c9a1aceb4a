"""What the document says. Each chapter adds itself to the report, or nothing if it has nothing to say."""
