//! A plug-in that defines every optional item. The stream is `spare` zero bytes, and then each value in the
//! fewest bytes that hold the width. The decoder always loads 8 bytes, so it needs the padding.

use std::ops::RangeInclusive;

pub const SUMMARY: &str = "whole bytes, in any order";
pub const PARAMETERS: &[(&str, u64, RangeInclusive<u64>, &str)] =
    &[("spare", 2, 0..=100_000, "zero bytes at the start"), ("fault", 0, 0..=6, "")];
pub const ANY_ORDER: bool = true;
pub const PADDING: usize = 8;

pub struct State {
    spare: usize,
    fault: u64,
    calls: usize,
}

pub fn open(settings: &[u64]) -> State {
    assert!(settings[1] != 1, "no table today");
    State { spare: settings[0] as usize, fault: settings[1], calls: 0 }
}

impl Drop for State {
    fn drop(&mut self) {
        if std::env::var_os("SAY_CLOSED").is_some() {
            eprintln!("closed after {} call", self.calls);
        }
    }
}

fn value_size(width: u32) -> usize {
    width.div_ceil(8) as usize
}

pub fn max_size(count: usize, width: u32, state: &State) -> usize {
    state.spare + count * value_size(width)
}

pub fn encode(values: &[u64], width: u32, state: &mut State) -> Result<Vec<u8>, &'static str> {
    state.calls += 1;
    let mut data = vec![0; state.spare];
    data.extend(values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(value_size(width))));
    if state.fault == 2 {
        return Err("not these values");
    }
    Ok(data)
}

pub fn decode(data: &[u8], count: usize, width: u32, state: &State) -> Result<Vec<u64>, String> {
    if data.len() != max_size(count, width, state) + PADDING || state.fault == 3 {
        return Err(format!("{} bytes are wrong", data.len() - PADDING));
    }
    let starts = (0..count).map(|i| state.spare + i * value_size(width));
    let words = starts.map(|at| u64::from_le_bytes(data[at..at + 8].try_into().unwrap()));
    let mut values: Vec<u64> = words.map(|word| word & (u64::MAX >> (64 - width))).collect();
    match state.fault {
        4 => values[0] += 1 << 32,
        5 => std::process::abort(),
        6 => values[0] %= 1000,
        _ => {}
    }
    Ok(values)
}

pub fn describe(data: &[u8], count: usize, width: u32, state: &State) -> Vec<(&'static str, usize, u64)> {
    let values = decode(data, count, width, state).unwrap();
    let fields = values.into_iter().map(|value| ("value", 8 * value_size(width), value));
    [("spare", 8 * state.spare, 0)].into_iter().chain(fields).collect()
}
