"""How do all the markets and groups stand against each other?"""
