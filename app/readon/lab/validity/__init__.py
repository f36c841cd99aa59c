"""The game's points beside labelled importance."""
