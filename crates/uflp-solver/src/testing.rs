//! Instances for tests.
