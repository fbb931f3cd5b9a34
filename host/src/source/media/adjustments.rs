//! What a decoded picture still needs before it is fitted: to be upright, in sRGB, and with straight alpha.

use image::{DynamicImage, metadata::Orientation};

use super::{
    Problem,
    color::{ColorSpace, ToSrgb},
    container::Tags,
};
use crate::frame::{Fitter, Frame};

#[derive(Default)]
pub struct Adjustments {
    /// Applied in order.
    pub orientation: Vec<Orientation>,
    /// Whether the colours have been multiplied by alpha.
    is_premultiplied: bool,
    /// What `to_srgb` was made for.
    source: (ColorSpace, bool),
    to_srgb: Option<ToSrgb>,
}

impl Adjustments {
    /// The orientation and the kind of alpha that `tags` give. The colour is set apart.
    pub fn of(tags: &Tags) -> Self {
        Self {
            orientation: tags.orientation.clone().unwrap_or_default(),
            is_premultiplied: tags.is_premultiplied,
            ..Self::default()
        }
    }

    /// Says what the values of the next pictures mean.
    pub fn set_color(&mut self, space: ColorSpace, has_16_bits: bool) -> Result<(), Problem> {
        let source = (space, has_16_bits);
        if source != self.source {
            self.to_srgb = ToSrgb::new(&source.0, has_16_bits).map_err(|cause| {
                Problem::LooksWrong(format!("its colour profile {cause}"), "export it in sRGB")
            })?;
            self.source = source;
        }
        Ok(())
    }

    pub fn apply(&self, mut image: DynamicImage) -> DynamicImage {
        for &step in &self.orientation {
            image.apply_orientation(step);
        }
        if self.is_premultiplied {
            match &mut image {
                DynamicImage::ImageRgba16(pixels) => divide_by_alpha(pixels, u16::MAX),
                DynamicImage::ImageRgba8(pixels) => divide_by_alpha(pixels, u8::MAX),
                other => {
                    let mut pixels = other.to_rgba16();
                    divide_by_alpha(&mut pixels, u16::MAX);
                    *other = pixels.into();
                }
            }
        }
        match &self.to_srgb {
            Some(to_srgb) => to_srgb.convert(&image).into(),
            None => image,
        }
    }

    pub fn fit(&self, image: DynamicImage, fitter: &mut Fitter) -> Frame {
        let image = self.apply(image);
        let width = image.width() as usize;
        if image.has_alpha() {
            fitter.rgba(&image.into_rgba8(), width)
        } else {
            fitter.rgb(&image.into_rgb8(), width)
        }
    }
}

fn divide_by_alpha<T: Copy + Into<u32> + TryFrom<u32>>(rgba: &mut [T], full: T) {
    for [color @ .., alpha] in rgba.as_chunks_mut::<4>().0 {
        let alpha = (*alpha).into().max(1);
        for value in color {
            let straight = ((*value).into() * full.into() + alpha / 2) / alpha;
            *value = T::try_from(straight).unwrap_or(full);
        }
    }
}
