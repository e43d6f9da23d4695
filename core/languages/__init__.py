"""The languages of models. Each folder translates one of them to the rule model."""
