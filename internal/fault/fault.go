// Package fault marks the errors that users can mend in their input or
// configuration. The command line exits with status 2 on them.
package fault

import (
	"errors"
	"fmt"
)

// Error is a mistake in an input. File and Line are zero where they do not apply.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Err.Error()
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// New reports a mistake that belongs to no file.
func New(format string, args ...any) error { return At("", 0, format, args...) }

// At reports a mistake in a file; line 0 stands for the whole file.
func At(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Err: fmt.Errorf(format, args...)}
}

// Is tells whether err is, or wraps, a mistake in an input.
func Is(err error) bool {
	var e *Error
	return errors.As(err, &e)
}
