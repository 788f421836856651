package master

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/fdl"
)

// maxBusy is how long a line may go on sending when it should be silent. The
// longest frame takes 0.3 s at the lowest rate.
const maxBusy = time.Second

// link is the data link layer of a master that is alone: it keeps the pauses,
// repeats requests, matches replies to them, and watches for other masters.
type link struct {
	line    Line
	address byte
	timing  dp.Timing
	trace   func(time.Duration, bool, *fdl.Frame)
	onStray func(*fdl.Frame) // gets the replies that fit no request

	slot, listen, afterReply, afterBroadcast time.Duration

	err     error // stops everything, for good
	claimed bool
	now     time.Duration // as of the last call of the line
	sentAt  time.Duration // when the last frame began
	freeAt  time.Duration // the earliest time for the next frame
	peers   [dp.Broadcast]peer

	request fdl.Frame // being sent
	control [2]byte   // its data, if it is Global_Control
	buf     []byte
	decoder fdl.Decoder
	sent    [16]signature // the last frames, to know their echo
	nSent   uint
	tokens  int // heard from others since the last noise
	skipped int // the decoder's count at the last token
}

// peer is what the link knows about one station.
type peer struct {
	known    bool   // it answered the last request, so FCB is valid
	fcb      fdl.FC // of the next request
	interval time.Duration
	readyAt  time.Duration

	// A reply carries no number. If one was missed it may still come, and
	// would pass for the reply to the next request of its kind. The line keeps
	// the order, so a diagnosis in between proves that nothing is left.
	owesReply bool
}

type signature uint32

func signatureOf(f *fdl.Frame) signature {
	return 1<<31 | signature(f.Dst)<<24 | signature(f.FC)<<16 | signature(f.DSAP)<<8 | signature(len(f.Data))
}

// claim listens, and takes the bus if it stays silent.
func (l *link) claim() {
	if l.claimed {
		return
	}
	l.claimed, l.now = true, l.line.Now()
	l.freeAt = l.now + l.listen
	l.idle(l.listen)
	l.passToken()
	l.passToken()
}

// idle waits until freeAt, and until the line has been silent for quiet.
func (l *link) idle(quiet time.Duration) {
	if l.decoder.Unsettled() { // behind the last reply
		l.discard()
	}
	var giveUp time.Duration
	for l.receive(l.freeAt) {
		l.discard()
		if giveUp == 0 {
			giveUp = max(l.now, l.freeAt) + l.slot + maxBusy
		}
		if l.now > giveUp && l.err == nil {
			l.err = &OtherMasterError{Address: -1}
		}
		l.freeAt = max(l.freeAt, l.now+quiet)
		if l.decoder.Unsettled() {
			l.freeAt = max(l.freeAt, l.now+l.slot)
		}
	}
	if l.decoder.Unsettled() {
		l.decoder.Silence()
		l.discard()
	}
}

// receive feeds the decoder, and reports whether anything came.
func (l *link) receive(deadline time.Duration) bool {
	if l.err != nil {
		return false
	}
	p, err := l.line.Receive(deadline)
	l.now = l.line.Now()
	if err != nil {
		l.fail(err)
	} else if len(p) > 0 {
		l.decoder.Feed(p)
		return true
	}
	return false
}

func (l *link) fail(err error) {
	if errors.Is(err, io.EOF) {
		l.err = fmt.Errorf("the other end closed the line: %w", err)
	} else {
		l.err = fmt.Errorf("the line failed: %w", err)
	}
}

// discard uses up the frames that nobody waits for.
func (l *link) discard() {
	for f := l.nextReply(); f != nil; f = l.nextReply() {
		l.stray(f)
	}
}

func (l *link) stray(f *fdl.Frame) {
	if f.Checked() && f.Src < dp.Broadcast {
		l.peers[f.Src].owesReply = true
		l.onStray(f)
	}
}

// nextReply returns the next decoded frame that a slave sent.
func (l *link) nextReply() *fdl.Frame {
	for l.err == nil {
		f := l.decoder.Next()
		if f == nil {
			break
		}
		fromMaster := f.Kind == fdl.SD4 || f.IsRequest()
		if fromMaster && f.Src == l.address && slices.Contains(l.sent[:], signatureOf(f)) {
			continue // our own, from an adapter that echoes
		}
		if l.trace != nil {
			l.trace(l.now, false, f)
		}
		if !fromMaster {
			return f
		}
		if f.Kind != fdl.SD4 || l.secondToken() {
			l.err = &OtherMasterError{Address: int(f.Src)}
		}
	}
	return nil
}

// secondToken counts a token. It has no checksum, so a single one may be the
// start of a damaged frame, whose rest then shows as noise.
func (l *link) secondToken() bool {
	if skipped := l.decoder.Skipped(); skipped != l.skipped {
		l.tokens, l.skipped = 0, skipped
	}
	l.tokens++
	return l.tokens > 1
}

// send transmits l.request when the line is free, and returns when it ends.
func (l *link) send() (end time.Duration) {
	if l.idle(l.afterReply); l.err != nil {
		return 0
	}
	f := &l.request
	if l.buf, l.err = f.AppendBinary(l.buf[:0]); l.err != nil {
		return 0
	}
	if l.trace != nil {
		l.trace(l.now, true, f)
		l.now = l.line.Now() // printing may take longer than a slot time
	}
	l.sent[l.nSent%uint(len(l.sent))] = signatureOf(f)
	l.nSent++
	l.sentAt = l.now
	end = l.now + l.timing.Baud.Duration(dp.CharBits*len(l.buf))
	if err := l.line.Send(l.buf); err != nil {
		l.fail(err)
	}
	return max(end, l.line.Now())
}

func (l *link) passToken() {
	l.request = fdl.Frame{Kind: fdl.SD4, Dst: l.address, Src: l.address}
	l.freeAt = l.send() + l.afterReply
}

func (l *link) globalControl(command dp.Control, groups byte) {
	l.control = [...]byte{byte(command), groups}
	l.request = l.frame(dp.Broadcast, dp.SAPGlobalControl, l.control[:])
	l.request.FC = fdl.SDNHigh
	l.freeAt = l.send() + l.afterBroadcast
}

// dataExchange stands for the service that has no SAP.
const dataExchange dp.SAP = 0

func (l *link) frame(dst byte, sap dp.SAP, data []byte) fdl.Frame {
	f := fdl.Frame{Dst: dst, Src: l.address, Data: data}
	if sap != dataExchange {
		f.HasDSAP, f.DSAP, f.HasSSAP, f.SSAP = true, sap, true, dp.SAPMaster
	}
	return f
}

// status asks once for a station's FDL status.
func (l *link) status(dst byte) (t fdl.StationType, ok bool) {
	l.request = fdl.Frame{Dst: dst, Src: l.address, FC: fdl.Status}
	reply := l.attempt()
	if reply == nil {
		return 0, false
	}
	return reply.FC.StationType(), true
}

// call makes a request, with repeats, and returns the reply or nil. The reply
// is valid until the link is used again. A station that did not answer last
// time gets a single attempt, unless insist is set.
func (l *link) call(dst byte, sap dp.SAP, data []byte, insist bool) *fdl.Frame {
	p := &l.peers[dst]
	fc, repeats := fdl.SRDHigh|fdl.FCB, 0
	if p.known {
		fc = fdl.SRDHigh | fdl.FCV | p.fcb
	}
	if p.known || insist {
		repeats = l.timing.Retries
	}
	l.request = l.frame(dst, sap, data)
	l.request.FC = fc
	l.freeAt = max(l.freeAt, p.readyAt)

	reply := l.attempt()
	for ; reply == nil && repeats > 0; repeats-- {
		p.owesReply = true
		reply = l.attempt()
	}
	p.known, p.fcb, p.readyAt = reply != nil, fc&fdl.FCB^fdl.FCB, l.sentAt+p.interval
	if reply == nil {
		p.owesReply = true
	} else if sap == dp.SAPSlaveDiag && len(reply.Data) > 0 {
		p.owesReply = false
	}
	return reply
}

// attempt sends l.request once, and waits for a reply that fits it.
func (l *link) attempt() *fdl.Frame {
	deadline := l.send() + l.slot
	// The slot time is for a reply to begin; each piece of it buys another.
	limit := deadline + l.slot + maxBusy
	for l.now < limit && l.receive(deadline) {
		l.freeAt = l.now + l.afterReply
		for f := l.nextReply(); f != nil; f = l.nextReply() {
			if answers(f, &l.request) {
				return f
			}
			l.stray(f)
		}
		deadline = max(deadline, l.now+l.slot)
	}
	l.decoder.Silence()
	return nil
}

// answers reports whether reply can belong to req.
func answers(reply, req *fdl.Frame) bool {
	isDiag := req.HasDSAP && req.DSAP == dp.SAPSlaveDiag
	switch {
	case reply.Kind == fdl.SC:
		return req.FC != fdl.Status && !isDiag
	case reply.Src != req.Dst || reply.Dst != req.Src:
		return false
	case !reply.HasDSAP && !reply.HasSSAP && len(reply.Data) == 0:
		return !isDiag || !positive(reply)
	case req.HasDSAP:
		return reply.HasDSAP && reply.HasSSAP && reply.DSAP == req.SSAP && reply.SSAP == req.DSAP
	}
	return req.FC != fdl.Status && !reply.HasDSAP && !reply.HasSSAP
}

// positive reports whether a reply says that the service was carried out.
func positive(reply *fdl.Frame) bool {
	switch reply.FC.Function() {
	case fdl.OK, fdl.NR: // SC has no FC, and so reads as OK
		return len(reply.Data) == 0
	case fdl.DL, fdl.DH, fdl.RDL, fdl.RDH:
		return true
	}
	return false
}
