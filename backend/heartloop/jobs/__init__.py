"""Analysis in the background. The job table is the truth; a queue only carries ids."""
