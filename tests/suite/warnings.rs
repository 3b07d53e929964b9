//! Slips that keep their meaning and get a warning.
