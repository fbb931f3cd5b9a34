//! LED display controller for the iCEBreaker.
