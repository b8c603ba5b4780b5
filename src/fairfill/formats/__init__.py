"""Files in and out. A sheet becomes `cells`; `proposing` suggests a reading of them, and `layouts` carries it out."""
