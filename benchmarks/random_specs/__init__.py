"""Seeded random specs of every kind, each designed, exported, and checked by NGSolve."""
