//! Written pushback is checked in the queries that use it.
