// Package inspect runs the conformance suite against a plugin's process.
package inspect

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/outflow-opt/outflow/host/internal/job"
	"github.com/outflow-opt/outflow/host/internal/launch"
	"github.com/outflow-opt/outflow/internal/suite"
	"github.com/outflow-opt/outflow/sdk"
)

// The outcomes of a check.
const (
	Passed  = "passed"
	Failed  = "failed"
	Skipped = "skipped"
)

// Report is the outcome of the suite for one plugin.
type Report struct {
	Format  int       `json:"format"`
	Name    string    `json:"name"`
	Kind    sdk.Kind  `json:"kind"`
	Version string    `json:"version"`
	Passed  bool      `json:"passed"`
	Checks  []Outcome `json:"checks"`
}

// Outcome is that of one check.
type Outcome struct {
	Name   string `json:"name"`
	Status string `json:"status"`
	Rule   string `json:"rule"`
	// Reason says why the check failed or was skipped.
	Reason string `json:"reason,omitempty"`
}

// maxHangs ends the suite early, since each hang costs the whole patience.
const maxHangs = 2

var errHung = errors.New("it hung")

// Run checks a plugin, and allows each check the given time. It starts the plugin
// anew after a failure, so that a crash or a hang spoils no other check. An error
// means that the plugin could not be started at all, or that ctx has ended.
func Run(ctx context.Context, plugins *launch.Registry, name string, patience time.Duration, progress func(check string)) (*Report, error) {
	s := subject{template: plugins, name: name}
	defer s.stop()
	if err := s.start(ctx, patience); err != nil {
		return nil, err
	}
	report, hangs := &Report{Format: job.Format, Name: name, Kind: s.plugin.Kind, Version: s.plugin.Version}, 0
	for _, check := range suite.Checks(report.Kind) {
		if hangs == maxHangs {
			report.Checks = append(report.Checks, Outcome{check.Name, Skipped, check.Rule, "the plugin keeps hanging"})
			continue
		}
		progress(check.Name)
		err := s.try(ctx, check, patience)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		outcome := Outcome{Name: check.Name, Status: Passed, Rule: check.Rule}
		if errors.Is(err, suite.ErrSkipped) {
			outcome.Status, outcome.Reason = Skipped, err.Error()
		} else if err != nil {
			outcome.Status, outcome.Reason = Failed, err.Error()
			s.stop()
		}
		if errors.Is(err, errHung) {
			hangs++
		}
		report.Checks = append(report.Checks, outcome)
	}
	report.Passed = report.count(Failed) == 0 && report.count(Passed) > 0
	return report, nil
}

// subject is the plugin under test. It runs while registry is set.
type subject struct {
	template, registry *launch.Registry
	name               string
	plugin             *launch.Plugin
}

func (s *subject) start(ctx context.Context, patience time.Duration) (err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s.registry = s.template.Fresh()
	s.plugin, err = s.registry.Resolve(ctx, s.name, "")
	return err
}

func (s *subject) stop() {
	if s.registry != nil {
		s.registry.Close()
		s.registry = nil
	}
}

func (s *subject) try(ctx context.Context, check suite.Check, patience time.Duration) error {
	if s.registry == nil {
		if err := s.start(ctx, patience); err != nil {
			return err
		}
	}
	// A deadline would reach the plugin as a time limit, and change what it does.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done, implementation := make(chan error, 1), s.plugin.Implementation
	go func() { done <- check.Run(ctx, implementation) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(patience):
		return fmt.Errorf("%w, or is slow: the check was not done after %v, which --timeout sets", errHung, patience)
	}
}

func (r *Report) count(status string) (n int) {
	for _, c := range r.Checks {
		if c.Status == status {
			n++
		}
	}
	return n
}

// Show prints the report for people.
func (r *Report) Show(p *job.Printer) {
	p.Line("%s %s (%s)", r.Name, r.Version, r.Kind)
	for _, c := range r.Checks {
		switch c.Status {
		case Passed:
			p.Line("  ok    %s", c.Name)
		case Skipped:
			p.Line("  skip  %s (%s)", c.Name, c.Reason)
		default:
			p.Line("  FAIL  %s", c.Name)
			for line := range strings.SplitSeq(c.Reason+"\nrule: "+c.Rule, "\n") {
				p.Line("          %s", strings.ReplaceAll(line, "\t", "  "))
			}
		}
	}
	p.Line("%d passed, %d failed, %d skipped", r.count(Passed), r.count(Failed), r.count(Skipped))
	if r.count(Skipped) == len(r.Checks) {
		p.Line("The plugin declined every request, so nothing was checked.")
	}
}
