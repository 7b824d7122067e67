"""Popular edges with kept ties or groups, where no lap finds them all. `survey.py` leads the work."""
