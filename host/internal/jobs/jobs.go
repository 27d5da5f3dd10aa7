// Package jobs holds the program's jobs and commands, one to a file. Each adds
// itself from an init function, with job.Register, and its verifier with
// job.RegisterVerifier.
package jobs
