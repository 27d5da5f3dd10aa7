package departure_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/outflow-opt/outflow/core/departure"
	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/internal/fault"
)

func ExampleCurve_Spread() {
	supply, _ := departure.Binomial(20*time.Minute).Spread([]network.Supply{{Amount: 160}}, 5*time.Minute)
	for _, s := range supply {
		fmt.Println(s.Amount, "cars at step", s.Time)
	}
	// Output:
	// 10 cars at step 0
	// 40 cars at step 1
	// 60 cars at step 2
	// 40 cars at step 3
	// 10 cars at step 4
}

// readyBy returns the totals by each step up to the delay.
func readyBy(t *testing.T, c departure.Curve, amount int64, step time.Duration) []int64 {
	t.Helper()
	supply, err := c.Spread([]network.Supply{{Amount: amount}}, step)
	if err != nil {
		t.Fatal(err)
	}
	totals := make([]int64, c.Delay()/step+1)
	for _, s := range supply {
		for i := int(s.Time); i < len(totals); i++ {
			totals[i] += s.Amount
		}
	}
	return totals
}

func TestEveryCarIsKept(t *testing.T) {
	for _, name := range []string{"binomial", "linear", "step", "random"} {
		for _, delay := range []time.Duration{0, time.Second, 17 * time.Minute, 9 * time.Hour} {
			curve, err := departure.Named(name, delay, 1)
			if err != nil {
				t.Fatal(err)
			}
			for _, amount := range []int64{0, 1, 12345, network.MaxAmount} {
				for _, step := range []time.Duration{47 * time.Second, 11 * time.Minute} {
					if totals := readyBy(t, curve, amount, step); totals[len(totals)-1] != amount {
						t.Errorf("%s over %v in steps of %v: %d of %d", name, delay, step, totals[len(totals)-1], amount)
					}
				}
			}
		}
	}
}

func TestTheStepDoesNotChangeTheCurve(t *testing.T) {
	curve := departure.Binomial(time.Hour)
	fine, coarse := readyBy(t, curve, 100_000, 20*time.Second), readyBy(t, curve, 100_000, 4*time.Minute)
	for i, total := range coarse {
		if fine[12*i] != total {
			t.Errorf("after %d minutes: %d in short steps, %d in long ones", 4*i, fine[12*i], total)
		}
	}
}

func TestRandomDrawsFollowTheCurveAndTheSeed(t *testing.T) {
	curve := departure.Binomial(time.Hour)
	draw := func(seed uint64) []int64 { return readyBy(t, curve.Random(seed), 1_000_000, time.Minute) }
	if !slices.Equal(draw(1), draw(1)) || slices.Equal(draw(1), draw(2)) {
		t.Error("the seed does not decide the draws")
	}
	exact := readyBy(t, curve, 1_000_000, time.Minute)
	for i, total := range draw(1) {
		if math.Abs(float64(total-exact[i])) > 2500 { // Five standard deviations.
			t.Errorf("minute %d: %d, far from %d", i, total, exact[i])
		}
	}
}

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		"minutes,share\n2,0.5\n3,1\n9,1\n":         "[0 25 50 100]",
		"Minutes;Percent\n0;20\n1;20\n1;60\n2;100": "[20 60 100]",
		"minutes,share\n1,0.6\n2,0.4\n":            `:3: column "share": "0.4" is less`,
		"minutes,share\n2,0.5\n1,1\n":              `:3: column "minutes": "1" is earlier`,
		"minutes,share\n1,0.9\n":                   "the last share is 0.9",
		"minutes,share\n":                          "the last share is 0",
	} {
		path := filepath.Join(t.TempDir(), "curve.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		curve, err := departure.Read(path)
		got := fmt.Sprint(err)
		if !fault.Is(err) {
			got = fmt.Sprint(readyBy(t, curve, 100, time.Minute))
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
