"""Keeping a patient's zones and alerts in step with their recordings."""
