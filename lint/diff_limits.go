package lint

import (
	"slices"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

// slots finds the modules that a slot no longer takes, and changed defaults.
func (c *comparison) slots() {
	older, newer := c.older, c.newer
	if len(older.Slots)+len(newer.Slots) == 0 || slices.ContainsFunc(c.findings, func(f finding.Finding) bool { return f.Code == "preset-changed" }) {
		return
	}
	for slot := 1; slot <= min(older.Limits.Modules, newer.Limits.Modules); slot++ {
		was, wasDefined := older.Slot(slot)
		is, isDefined := newer.Slot(slot)
		if !wasDefined && !isDefined {
			continue
		}
		lost, gained := c.slotChoices(slot)
		pos := is.Pos
		if !isDefined {
			pos = was.Pos
		}
		if len(lost) > 0 {
			c.breaks("slot-narrowed", pos, "slot %d no longer takes %s", slot, words.Or(words.First(lost, 5)))
		}
		if len(gained) > 0 {
			c.harmless("slot-widened", pos, "slot %d now also takes %s", slot, words.And(words.First(gained, 5)))
		}
		if before := c.partner(older.ModuleByReference(was.Default)); wasDefined && before != nil && (!isDefined || before.Reference != is.Default) {
			c.breaks("default-changed", pos, "the default of slot %d is no longer %s", slot, owner(before))
		}
	}
	next := len(older.Slots) + 1
	_, known := older.Slot(next)
	if added, ok := newer.Slot(next); ok && !known && next > 1 {
		c.add(finding.Warningf("slot-added", "slot %d is new", next).At(added.Pos).
			Hintf("A configuration that names no modules now gets its default too."))
	}
}

func (c *comparison) slotChoices(slot int) (lost, gained []string) {
	took, takes := slotFilter(c.older, slot), slotFilter(c.newer, slot)
	for _, m := range c.older.Modules {
		switch n := c.partner(m); {
		case n == nil || took(m) == takes(n):
		case took(m):
			lost = append(lost, words.Quote(n.Name))
		default:
			gained = append(gained, words.Quote(n.Name))
		}
	}
	return lost, gained
}

func presets(d *model.Device) []*model.Module {
	return slices.DeleteFunc(slices.Clone(d.Modules), func(m *model.Module) bool { return !m.Preset })
}

// slotFilter returns a test for the modules that can be in a slot.
func slotFilter(d *model.Device, slot int) func(*model.Module) bool {
	if fixed := presets(d); slot <= len(fixed) {
		return func(m *model.Module) bool { return m == fixed[slot-1] }
	}
	rule, defined := d.Slot(slot)
	return func(m *model.Module) bool { return !defined || rule.Takes(m) }
}

func (c *comparison) limits() {
	for i, l := range limits {
		was, is := l.most(c.older.Limits), l.most(c.newer.Limits)
		_, wasStated := c.older.Settings.Get(l.keyword)
		_, isStated := c.newer.Settings.Get(l.keyword)
		// A limit that neither file states follows from another, or from the modules.
		if was == is || !wasStated && !isStated && (l.keyword != "Max_Module" || c.older.Modular == c.newer.Modular) {
			continue
		}
		if is < was {
			if used := largest(c.older, i); used > is {
				c.breaks("limit-lowered", c.at(l.keyword), "the station takes %d %s instead of %d, and a configuration could have %d", is, l.what, was, used)
				continue
			}
		}
		c.harmless("limit-changed", c.at(l.keyword), "the station takes %d %s instead of %d, which refuses no configuration", is, l.what, was)
	}
}

// usage is how much modules take of each of the limits.
type usage [len(limits)]int

// usages keeps, for each total of one limit, the least use of every other.
type usages struct {
	of    int // an index in limits
	most  usage
	least map[int]usage
}

func (s usages) empty() usages {
	s.least = map[int]usage{}
	return s
}

func (s usages) add(u usage) {
	least, seen := s.least[u[s.of]]
	for i := range u {
		if u[i] > s.most[i] {
			return
		}
		if !seen || u[i] < least[i] {
			least[i] = u[i]
		}
	}
	s.least[u[s.of]] = least
}

// plus returns every sum of one of s and one of t that is within the limits.
func (s usages) plus(t usages) usages {
	sums := s.empty()
	for _, a := range s.least {
		for _, sum := range t.least {
			for i := range sum {
				sum[i] += a[i]
			}
			sums.add(sum)
		}
	}
	return sums
}

// largest returns the most that a configuration can use of one of the limits.
// It fills slot after slot. Since it does not track which modules made a total,
// it can err, but only on the high side.
func largest(d *model.Device, of int) (best int) {
	totals := usages{of: of}.empty()
	var base usage
	for i, l := range limits {
		totals.most[i], base[i] = l.most(d.Limits), l.base(d)
	}
	totals.add(base)
	for slot := 1; slot <= d.Limits.Modules && len(totals.least) > 0; slot++ {
		sizes, takes := totals.empty(), slotFilter(d, slot)
		for _, m := range d.Modules {
			if takes(m) {
				var u usage
				for i, l := range limits {
					u[i] = l.size(m)
				}
				sizes.add(u)
			}
		}
		totals = totals.plus(sizes)
		for total := range totals.least {
			best = max(best, total)
		}
	}
	return best
}
