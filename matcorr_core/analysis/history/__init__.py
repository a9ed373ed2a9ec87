"""Are correlations high now, when did they change, and do they rise when markets fall?"""
