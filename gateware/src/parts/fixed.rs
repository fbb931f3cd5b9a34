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
pub struct Fixed<const N: usize, const V: u64>(Constant<Bits<N>>);

impl<const N: usize, const V: u64> Default for Fixed<N, V> {
    fn default() -> Self {
        Self(Constant::new(bits(V)))
    }
}

/// A name for the literal `V`. In Verilog it is 32 bits wide, as rust-hdl's literals are, so
/// naming a literal changes neither the logic nor the gateware's hash.
pub(crate) struct Number<const V: usize>(Constant<Literal>);

impl<const V: usize> Number<V> {
    /// The number as an operand.
    pub(crate) fn val(&self) -> LiteralType {
        V as LiteralType
    }

    /// The number as the index of a bit.
    pub(crate) fn index(&self) -> usize {
        V
    }
}

impl<const V: usize> Default for Number<V> {
    fn default() -> Self {
        Self(Constant::new(Literal(bits(V as LiteralType))))
    }
}

/// The name of the type by which the generator tells a [`Number`] from other constants.
pub(crate) const NUMBER_TYPE: &str = "Number";

/// The value of a [`Number`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Literal(Bits<32>);

impl Synth for Literal {
    const BITS: usize = 32;

    fn descriptor() -> TypeDescriptor {
        TypeDescriptor {
            name: NUMBER_TYPE.into(),
            kind: TypeKind::Bits(Self::BITS),
        }
    }

    fn vcd(self) -> VCDValue {
        self.0.vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.verilog()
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
act_as_constant!([const N: usize, const V: u64] Fixed<N, V>, Bits<N>);
act_as_constant!([const V: usize] Number<V>, Literal);
