//! The commands, their exit statuses and the files of a run.
