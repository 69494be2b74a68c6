"""From a path to text: folders, archives, compression and encodings."""
