//! Arithmetic on sixteen 16-bit numbers at once, with the instructions chosen at run time.
//!
//! Left to itself the compiler vectorises these loops badly. Both versions give the same results.

pub const LANES: usize = 16;

#[derive(Clone, Copy, Default, Debug, PartialEq)]
#[repr(align(32))]
pub struct Block(pub [i16; LANES]);

pub trait Lanes: Copy {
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
    /// Two bits for each lane that is all ones.
    fn mask(self) -> u32;
    fn largest(self) -> i16;

    /// The lanes where `self` is greater.
    #[inline(always)]
    fn lanes_above(self, other: Self) -> impl Iterator<Item = usize> {
        let mut mask = self.above(other).mask() & 0x5555_5555;
        std::iter::from_fn(move || {
            let lane = (mask != 0).then(|| mask.trailing_zeros() as usize / 2);
            mask &= mask.wrapping_sub(1);
            lane
        })
    }
}

/// A loop to compile once for each kind of lanes. `run` must be `#[inline(always)]`.
pub trait Kernel {
    type Output;
    fn run<L: Lanes>(self) -> Self::Output;
}

#[inline]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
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
        self.0.iter_mut().zip(other.0).for_each(|(ours, theirs)| *ours = join(*ours, theirs));
        self
    }
}

/// Defines methods of `Lanes` that join two values lane by lane.
macro_rules! joins {
    ($($name:ident($a:ident, $b:ident) = $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let ($a, $b) = (self, other);
            $result
        }
    )*};
}

impl Lanes for Block {
    fn splat(value: i16) -> Self {
        Self([value; LANES])
    }

    fn load(block: &Block) -> Self {
        *block
    }

    fn load_unaligned(values: &[i16; LANES]) -> Self {
        Self(*values)
    }

    fn block(self) -> Block {
        self
    }

    joins! {
        add(a, b) = a.zip(b, i16::saturating_add);
        sub(a, b) = a.zip(b, i16::saturating_sub);
        max(a, b) = a.zip(b, Ord::max);
        and(a, b) = a.zip(b, |a, b| a & b);
        scale(a, b) = a.zip(b, |a, b| ((i32::from(a) * i32::from(b)) >> 16) as i16);
        above(a, b) = a.zip(b, |a, b| -i16::from(a > b));
    }

    fn mask(self) -> u32 {
        self.0.iter().rev().fold(0, |mask, &lane| mask << 2 | lane as u32 & 3)
    }

    fn largest(self) -> i16 {
        self.0.into_iter().fold(i16::MIN, Ord::max)
    }
}

// SAFETY, for the whole module: only `run` names `Avx2`, and it needs the feature to be called.
// Every transmutation is between 32 bytes of plain integers.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Block, Kernel, LANES, Lanes};

    #[derive(Clone, Copy)]
    struct Avx2(__m256i);

    #[target_feature(enable = "avx2")]
    pub fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn splat(value: i16) -> Self {
            Self(unsafe { _mm256_set1_epi16(value) })
        }

        #[inline(always)]
        fn load(block: &Block) -> Self {
            Self::load_unaligned(&block.0)
        }

        #[inline(always)]
        fn load_unaligned(values: &[i16; LANES]) -> Self {
            Self(unsafe { _mm256_loadu_si256(values.as_ptr().cast()) })
        }

        #[inline(always)]
        fn block(self) -> Block {
            unsafe { transmute::<__m256i, Block>(self.0) }
        }

        joins! {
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
            // Flipping the low 15 bits turns the signed maximum into the unsigned minimum.
            unsafe {
                let half =
                    _mm_max_epi16(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
                _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(half, _mm_set1_epi16(i16::MAX)))) as i16
                    ^ i16::MAX
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    struct Everything(Block, Block);

    impl Kernel for Everything {
        type Output = (Vec<Block>, Vec<usize>, i16);

        fn run<L: Lanes>(self) -> Self::Output {
            let (a, b) = (L::load(&self.0), L::load_unaligned(&self.1.0));
            let joined =
                [a.add(b), a.sub(b), a.max(b), a.and(b), a.scale(b), a.above(b), L::splat(self.0.0[0])];
            (joined.map(L::block).into(), a.lanes_above(b).collect(), a.largest())
        }
    }

    #[test]
    fn the_chosen_instructions_agree_with_the_portable_ones() {
        let mut random = crate::random::seeded(1);
        for _ in 0..200 {
            let (a, b) = (Block(random.random()), Block(random.random()));
            assert_eq!(dispatch(Everything(a, b)), Everything(a, b).run::<Block>());
        }
    }
}
