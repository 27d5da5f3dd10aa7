package extract

import "google.golang.org/protobuf/encoding/protowire"

// message steps through the fields of a protocol buffer. Its first error sticks.
type message struct {
	rest []byte
	err  error

	field  protowire.Number
	number uint64
	// bytes holds a number's encoding too, so that one number reads like a packed list of one.
	bytes []byte
}

func (m *message) next() bool {
	if len(m.rest) == 0 || m.err != nil {
		return false
	}
	field, kind, n := protowire.ConsumeTag(m.rest)
	if n >= 0 {
		m.field, m.number, m.bytes, m.rest = field, 0, nil, m.rest[n:]
		switch kind {
		case protowire.VarintType:
			m.number, n = protowire.ConsumeVarint(m.rest)
			m.bytes = m.rest[:max(n, 0)]
		case protowire.BytesType:
			m.bytes, n = protowire.ConsumeBytes(m.rest)
		default:
			n = protowire.ConsumeFieldValue(field, kind, m.rest)
		}
	}
	if n < 0 {
		m.err = errDamaged
		return false
	}
	m.rest = m.rest[n:]
	return true
}

func (m *message) signed() int64 { return protowire.DecodeZigZag(m.number) }

func (m *message) appendNumbers(list []uint64) []uint64 {
	for data := m.bytes; len(data) > 0; {
		number, n := protowire.ConsumeVarint(data)
		if n < 0 {
			m.err = errDamaged
			break
		}
		list, data = append(list, number), data[n:]
	}
	return list
}

// appendSums decodes a list that is stored as differences.
func (m *message) appendSums(list []int64) []int64 {
	var sum int64
	if len(list) > 0 {
		sum = list[len(list)-1]
	}
	for data := m.bytes; len(data) > 0; {
		number, n := protowire.ConsumeVarint(data)
		if n < 0 {
			m.err = errDamaged
			break
		}
		sum += protowire.DecodeZigZag(number)
		list, data = append(list, sum), data[n:]
	}
	return list
}
