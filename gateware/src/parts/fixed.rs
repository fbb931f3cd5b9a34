//! Constants that have a `Default`, so that the blocks which hold them can derive theirs.

use crate::hdl::*;
use std::ops::Deref;

/// A constant that the block's constructor sets, such as a fact of the layout.
pub struct Parameter<T: Synth>(Constant<T>);

impl<T: Synth> Parameter<T> {
    pub fn new(value: T) -> Self {
        Self(Constant::new(value))
    }
}

impl<T: Synth> Default for Parameter<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

/// The number `V` in `N` bits. A Rust constant in a kernel would reach Verilog undefined.
pub struct Fixed<const N: usize, const V: usize>(Constant<Bits<N>>);

/// The index of a bit, or of a field's lowest bit.
pub type BitIndex<const V: usize> = Fixed<5, V>;

impl<const N: usize, const V: usize> Fixed<N, V> {
    pub fn index(&self) -> usize {
        V
    }
}

impl<const N: usize, const V: usize> Default for Fixed<N, V> {
    fn default() -> Self {
        Self(Constant::new(bits(V as LiteralType)))
    }
}

macro_rules! act_as_constant {
    ([$($generics:tt)*] $wrapper:ty, $value:ty) => {
        impl<$($generics)*> Deref for $wrapper {
            type Target = Constant<$value>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<$($generics)*> Logic for $wrapper {
            fn update(&mut self) {}
        }

        impl<$($generics)*> Block for $wrapper {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {}

            fn has_changed(&self) -> bool {
                false
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                self.0.accept(name, probe);
            }
        }
    };
}

act_as_constant!([T: Synth] Parameter<T>, T);
act_as_constant!([const N: usize, const V: usize] Fixed<N, V>, Bits<N>);
