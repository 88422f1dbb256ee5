//! Arithmetic on sixteen 16-bit numbers at once, with the instructions chosen at run time.
//!
//! Left to itself the compiler vectorises these loops badly. Both versions give the same results.

pub const LANES: usize = 16;
/// The lower of the two bits that `Lanes::mask` has for each lane.
const ONE_BIT_PER_LANE: u32 = 0x5555_5555;

/// The numbers as they are kept in memory. It is also the portable version of `Lanes`.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
#[repr(align(32))]
pub struct Block {
    pub lanes: [i16; LANES],
}

/// The numbers in a register. The operations on two of these work lane by lane.
pub trait Lanes: Copy {
    /// The same value in every lane.
    fn splat(value: i16) -> Self;
    fn load(block: &Block) -> Self;
    fn load_unaligned(values: &[i16; LANES]) -> Self;
    fn block(self) -> Block;
    /// Saturates, as does `sub`.
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    /// The product, divided by 2^16.
    fn scale(self, other: Self) -> Self;
    /// All bits set in the lanes where `self` is greater.
    fn above(self, other: Self) -> Self;
    /// For a result of `above`: bits 2k and 2k + 1 say whether lane k is set.
    fn mask(self) -> u32;
    /// The largest number in any lane.
    fn largest(self) -> i16;

    /// The lanes where `self` is greater, in increasing order.
    #[inline(always)]
    fn lanes_above(self, other: Self) -> impl Iterator<Item = usize> {
        let mut mask = self.above(other).mask() & ONE_BIT_PER_LANE;
        std::iter::from_fn(move || {
            if mask == 0 {
                return None;
            }
            let lane = mask.trailing_zeros() as usize / 2;
            // Clears the lowest bit.
            mask &= mask - 1;
            Some(lane)
        })
    }
}

/// A loop to compile once for each kind of lanes.
///
/// `run`, and all that it calls with lanes, must be `#[inline(always)]`. Only code that is inlined into
/// `avx2::run` is compiled with those instructions.
pub trait LaneKernel {
    type Output;
    fn run<L: Lanes>(self) -> Self::Output;
}

/// Runs a kernel with the best lanes that the processor has.
#[inline]
pub fn dispatch<K: LaneKernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature.
        return unsafe { avx2::run(kernel) };
    }
    kernel.run::<Block>()
}

impl Block {
    #[inline(always)]
    fn zip(mut self, other: Self, join: impl Fn(i16, i16) -> i16) -> Self {
        for (ours, theirs) in self.lanes.iter_mut().zip(other.lanes) {
            *ours = join(*ours, theirs);
        }
        self
    }
}

/// Turns each `name(a, b) = result;` into a method of `Lanes`, with `a` for `self` and `b` for `other`.
macro_rules! binary_methods {
    ($($name:ident($a:ident, $b:ident) = $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let $a = self;
            let $b = other;
            $result
        }
    )*};
}

impl Lanes for Block {
    fn splat(value: i16) -> Self {
        Self { lanes: [value; LANES] }
    }

    fn load(block: &Block) -> Self {
        *block
    }

    fn load_unaligned(values: &[i16; LANES]) -> Self {
        Self { lanes: *values }
    }

    fn block(self) -> Block {
        self
    }

    binary_methods! {
        add(a, b) = a.zip(b, i16::saturating_add);
        sub(a, b) = a.zip(b, i16::saturating_sub);
        max(a, b) = a.zip(b, Ord::max);
        and(a, b) = a.zip(b, |a, b| a & b);
        scale(a, b) = a.zip(b, |a, b| ((i32::from(a) * i32::from(b)) >> 16) as i16);
        above(a, b) = a.zip(b, |a, b| -i16::from(a > b));
    }

    fn mask(self) -> u32 {
        let mut mask = 0;
        for (lane, value) in self.lanes.into_iter().enumerate() {
            let two_bits = value as u32 & 0b11;
            mask |= two_bits << (2 * lane);
        }
        mask
    }

    fn largest(self) -> i16 {
        self.lanes.into_iter().fold(i16::MIN, Ord::max)
    }
}

// SAFETY, for the whole module: only `run` names `Avx2`, and it needs the feature to be called.
// Every load and transmutation is of 32 bytes of plain integers.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Block, LANES, LaneKernel, Lanes};

    #[derive(Clone, Copy)]
    struct Avx2(__m256i);

    #[target_feature(enable = "avx2")]
    pub fn run<K: LaneKernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn splat(value: i16) -> Self {
            Self(unsafe { _mm256_set1_epi16(value) })
        }

        #[inline(always)]
        fn load(block: &Block) -> Self {
            Self::load_unaligned(&block.lanes)
        }

        #[inline(always)]
        fn load_unaligned(values: &[i16; LANES]) -> Self {
            Self(unsafe { _mm256_loadu_si256(values.as_ptr().cast()) })
        }

        #[inline(always)]
        fn block(self) -> Block {
            unsafe { transmute::<__m256i, Block>(self.0) }
        }

        binary_methods! {
            add(a, b) = Self(unsafe { _mm256_adds_epi16(a.0, b.0) });
            sub(a, b) = Self(unsafe { _mm256_subs_epi16(a.0, b.0) });
            max(a, b) = Self(unsafe { _mm256_max_epi16(a.0, b.0) });
            and(a, b) = Self(unsafe { _mm256_and_si256(a.0, b.0) });
            scale(a, b) = Self(unsafe { _mm256_mulhi_epi16(a.0, b.0) });
            above(a, b) = Self(unsafe { _mm256_cmpgt_epi16(a.0, b.0) });
        }

        #[inline(always)]
        fn mask(self) -> u32 {
            unsafe { _mm256_movemask_epi8(self.0) as u32 }
        }

        #[inline(always)]
        fn largest(self) -> i16 {
            // There is an instruction only for the unsigned minimum of eight lanes. Flipping the low
            // 15 bits turns the signed maximum into that, and back.
            const LOW_BITS: i16 = i16::MAX;
            unsafe {
                let low_half = _mm256_castsi256_si128(self.0);
                let high_half = _mm256_extracti128_si256::<1>(self.0);
                let eight_largest = _mm_max_epi16(low_half, high_half);
                let flipped = _mm_xor_si128(eight_largest, _mm_set1_epi16(LOW_BITS));
                let least = _mm_cvtsi128_si32(_mm_minpos_epu16(flipped)) as i16;
                least ^ LOW_BITS
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::random::seeded;

    #[derive(Clone, Copy)]
    struct EveryOperation {
        first: Block,
        second: Block,
    }

    #[derive(Debug, PartialEq)]
    struct OperationResults {
        blocks: Vec<Block>,
        lanes_above: Vec<usize>,
        largest: i16,
    }

    impl LaneKernel for EveryOperation {
        type Output = OperationResults;

        fn run<L: Lanes>(self) -> OperationResults {
            let a = L::load(&self.first);
            let b = L::load_unaligned(&self.second.lanes);
            let splat = L::splat(self.first.lanes[0]);
            let results = [a.add(b), a.sub(b), a.max(b), a.and(b), a.scale(b), a.above(b), splat];
            OperationResults {
                blocks: results.map(L::block).into(),
                lanes_above: a.lanes_above(b).collect(),
                largest: a.largest(),
            }
        }
    }

    #[test]
    fn the_chosen_instructions_agree_with_the_portable_ones() {
        let mut random = seeded(1);
        for _ in 0..200 {
            let first = Block { lanes: random.random() };
            let second = Block { lanes: random.random() };
            let kernel = EveryOperation { first, second };
            assert_eq!(dispatch(kernel), kernel.run::<Block>());
        }
    }
}
