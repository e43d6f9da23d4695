"""UPLanguage, the language of UPSimulator."""
