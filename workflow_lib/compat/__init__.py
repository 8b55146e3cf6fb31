"""What keeps programs working that were written against earlier releases. We call none of it."""
