"""The direct algorithms of Cauvi, Morawietz and Viennot (2025)."""
