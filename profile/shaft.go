package profile

import (
	"math"
	"time"
)

const (
	// fastest bounds the speed, far above what any encoder measures, so that the
	// arithmetic stays finite.
	fastest = 1e6

	nmPerMetre = 1e9

	// operatingTick is the unit of the operating time, 0.1 h (profile 5.2.7).
	operatingTick = 6 * time.Minute
	ticksPerHour  = uint64(time.Hour / operatingTick)
	unusedTime    = math.MaxUint32

	maxSamples = 20
)

// shaft is the mechanical side of an encoder.
type shaft struct {
	steps    int64 // clockwise of zero, without end
	physical int64 // steps modulo the physical range
	lapStart int64 // where the lap of the physical range began in which power came on

	speed          float64 // rpm, or m/min
	stepsPerMinute float64

	// A turning shaft is placed from where and when it began to turn, so that
	// rounding does not add up.
	start   int64
	turning time.Duration
}

// clock is the time since power-up, and the speeds sampled along it.
type clock struct {
	uptime time.Duration
	ticks  time.Duration // how much of uptime is in the operating time

	period  time.Duration // between samples; zero for none
	sampled time.Duration // when the last one was taken
	samples [maxSamples]float64
	window  int     // how many of the samples, newest first, are averaged
	mean    float64 // their mean
}

// Shaft returns how many physical steps clockwise of zero the shaft stands. The
// number runs on where the physical range ends.
func (e *Encoder) Shaft() int64 { return e.shaft.steps }

// SetShaft turns the shaft to a position as [Encoder.Shaft] counts it. That takes
// no time, and does not show as speed.
func (e *Encoder) SetShaft(steps int64) {
	e.shaft.start, e.shaft.turning = steps, 0
	e.moveTo(steps)
}

func (e *Encoder) moveTo(steps int64) {
	s := &e.shaft
	s.physical += steps - s.steps
	s.steps = steps
	if size := e.used.Range(); uint64(s.physical) >= size {
		s.physical = floorMod(steps, int64(size))
	}
	if e.holding {
		e.tryPreset(e.output)
	}
}

// Speed returns the speed of the shaft.
func (e *Encoder) Speed() float64 { return e.shaft.speed }

// SetSpeed makes the shaft turn as [Encoder.Advance] lets time pass: clockwise at
// so many rpm or, for a linear encoder, forwards at so many m/min.
//
// Some dialects report a mean speed, which follows a change with a delay. A
// speed set before any time has passed counts as one that the shaft long had.
func (e *Encoder) SetSpeed(speed float64) {
	if math.IsNaN(speed) {
		speed = 0
	}
	s, before := &e.shaft, e.overspeed()
	s.speed = max(-fastest, min(speed, fastest))
	s.stepsPerMinute = s.speed * float64(e.desc.Steps)
	if e.desc.Linear() {
		s.stepsPerMinute = s.speed * nmPerMetre / float64(e.desc.StepNM)
	}
	s.start, s.turning = s.steps, 0
	if e.clock.uptime == 0 {
		e.clock.sample(s.speed, maxSamples)
	}
	e.unread |= e.overspeed() &^ before
	e.refreshFaults()
}

// Advance lets time pass: the shaft turns, and the time stamp and the operating
// time go up.
func (e *Encoder) Advance(elapsed time.Duration) {
	if elapsed <= 0 {
		return
	}
	if s := &e.shaft; s.speed != 0 {
		s.turning += elapsed
		e.moveTo(s.start + int64(s.stepsPerMinute*float64(s.turning)/float64(time.Minute)))
	}
	c := &e.clock
	c.uptime += elapsed
	if c.period != 0 && c.uptime-c.sampled >= c.period {
		due := (c.uptime - c.sampled) / c.period
		c.sampled += due * c.period
		c.sample(e.shaft.speed, int(min(due, maxSamples)))
	}
	if c.uptime-c.ticks >= operatingTick {
		due := (c.uptime - c.ticks) / operatingTick
		c.ticks += due * operatingTick
		e.addOperatingTime(uint64(due))
	}
}

func (e *Encoder) addOperatingTime(ticks uint64) {
	if !e.desc.CountsOperatingTime {
		return
	}
	before := e.overtime()
	e.memory.OperatingTime = uint32(min(uint64(e.memory.OperatingTime)+ticks, unusedTime-1))
	e.unread |= e.overtime() &^ before
	e.firmware.tick(e)
	e.refreshFaults()
}

// startSampling has the speed sampled at a period and averaged over a window.
func (e *Encoder) startSampling(period time.Duration, window int) {
	c := &e.clock
	c.period, c.window, c.sampled = period, window, c.uptime
	c.sample(e.shaft.speed, maxSamples)
}

// sample notes n more samples of one speed.
func (c *clock) sample(speed float64, n int) {
	copy(c.samples[n:], c.samples[:])
	for i := range n {
		c.samples[i] = speed
	}
	var sum float64
	for _, s := range c.samples[:c.window] {
		sum += s
	}
	c.mean = sum / float64(max(c.window, 1))
}

// counted gives a clockwise speed the sign of the counting direction.
func (e *Encoder) counted(speed float64) float64 {
	if e.used.CCW {
		return -speed
	}
	return speed
}

// countsPerSecond returns the speed of the scaled position.
func (e *Encoder) countsPerSecond() float64 {
	return e.counted(e.shaft.stepsPerMinute) * float64(e.used.Counts) / (float64(e.used.PerSteps) * 60)
}

// inSpeedUnits converts a speed to the unit of [Description.MaxSpeed].
func (e *Encoder) inSpeedUnits(speed float64) float64 {
	if e.desc.StepNM != 0 {
		return speed * 10
	}
	return speed
}

func (e *Encoder) tooFast() bool {
	return e.desc.MaxSpeed != 0 && math.Abs(e.inSpeedUnits(e.shaft.speed)) > float64(e.desc.MaxSpeed)
}

// saturate rounds v to a whole number in -limit..limit.
func saturate(v float64, limit int32) int32 {
	switch bound := float64(limit); {
	case v >= bound:
		return limit
	case v <= -bound:
		return -limit
	}
	return int32(v + math.Copysign(0.5, v))
}
