"""`terrainview info --check`: does this machine draw what the reference driver draws?"""
