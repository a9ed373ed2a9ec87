"""Within one market or group, which industries move together?"""
