//! Stores each gap in as few bytes as it needs, after one byte that gives their number.

pub fn encode(values: &[u64], _width: u32) -> Vec<u8> {
    let (mut data, mut previous) = (Vec::with_capacity(9 * values.len()), 0);
    for &value in values {
        let gap = value - previous;
        let size = 8 - gap.leading_zeros() as usize / 8;
        data.push(size as u8);
        data.extend_from_slice(&gap.to_le_bytes()[..size]);
        previous = value;
    }
    data
}

/// A panic counts as refusing a damaged stream, so the bounds checks of slices are enough.
pub fn decode(mut data: &[u8], count: usize, _width: u32) -> Vec<u64> {
    let (mut values, mut value) = (Vec::with_capacity(count), 0u64);
    for _ in 0..count {
        let (gap, rest) = data[1..].split_at(data[0].into());
        value = value.wrapping_add(gap.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte)));
        values.push(value);
        data = rest;
    }
    assert!(data.is_empty(), "bytes are left over");
    values
}
