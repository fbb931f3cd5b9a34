//! The `meta` box of a HEIF file (ISO/IEC 23008-12): its items, their properties, and where their data is.

use std::{
    collections::BTreeMap,
    io::{self, Read, Seek},
    ops::Range,
};

use crate::source::media::container::boxes::{Fields, Kind, read_range};

pub type Id = u64;

#[derive(Default)]
pub struct Item<'a> {
    /// A codec, or `grid`.
    pub kind: Kind,
    /// In the order in which they apply.
    pub properties: Vec<(Kind, &'a [u8])>,
    /// The items that it refers to, and in which way.
    references: Vec<(Kind, Id)>,
    extents: Vec<Range<u64>>,
    /// The `idat` box, if the extents are in it and not in the file.
    inline: Option<&'a [u8]>,
}

impl<'a> Item<'a> {
    pub fn property(&self, wanted: &Kind) -> Option<Fields<'a>> {
        child(&self.properties, wanted)
    }

    pub fn referred(&self, wanted: &Kind) -> impl Iterator<Item = Id> {
        let references = self.references.iter();
        references.filter_map(move |(kind, id)| (kind == wanted).then_some(*id))
    }

    pub fn size(&self) -> Option<(u32, u32)> {
        let mut fields = self.property(b"ispe")?;
        fields.version()?;
        Some((fields.number(4)? as u32, fields.number(4)? as u32))
    }

    /// How many bytes of data it claims.
    pub fn length(&self) -> u64 {
        let lengths = self.extents.iter().map(|extent| extent.end - extent.start);
        lengths.fold(0, u64::saturating_add)
    }

    pub fn data(&self, file: &mut (impl Read + Seek)) -> io::Result<Vec<u8>> {
        let mut data = Vec::new();
        for extent in self.extents.iter().cloned() {
            match self.inline {
                Some(inline) => read_range(&mut io::Cursor::new(inline), extent, &mut data)?,
                None => read_range(file, extent, &mut data)?,
            }
        }
        Ok(data)
    }
}

#[derive(Default)]
pub struct Items<'a> {
    pub primary: Id,
    pub by_id: BTreeMap<Id, Item<'a>>,
}

fn child<'a>(boxes: &[(Kind, &'a [u8])], wanted: &Kind) -> Option<Fields<'a>> {
    let (_, content) = boxes.iter().find(|(kind, _)| kind == wanted)?;
    Some(Fields(content))
}

/// The bytes of an item's number, which a later version of each box widens.
fn id_bytes(is_wide: bool) -> usize {
    if is_wide { 4 } else { 2 }
}

impl<'a> Items<'a> {
    /// `None` if the box is malformed.
    pub fn parse(meta: &'a [u8], file_length: u64) -> Option<Self> {
        let boxes = Fields(meta.get(4..)?).boxes();
        let mut primary = child(&boxes, b"pitm")?;
        let (version, _) = primary.version()?;
        let mut items = Self {
            primary: primary.number(id_bytes(version > 0))?,
            ..Self::default()
        };
        items.read_kinds(child(&boxes, b"iinf")?)?;
        let inline = child(&boxes, b"idat").map(|fields| fields.0);
        items.read_locations(child(&boxes, b"iloc")?, inline, file_length)?;
        items.read_properties(&child(&boxes, b"iprp")?.boxes())?;
        if let Some(references) = child(&boxes, b"iref") {
            items.read_references(references)?;
        }
        Some(items)
    }

    fn item(&mut self, id: Id) -> &mut Item<'a> {
        self.by_id.entry(id).or_default()
    }

    fn read_kinds(&mut self, mut fields: Fields) -> Option<()> {
        let (version, _) = fields.version()?;
        fields.number(id_bytes(version > 0))?;
        for (_, entry) in fields.boxes() {
            let mut entry = Fields(entry);
            let (version, _) = entry.version()?;
            let id = entry.number(id_bytes(version > 2))?;
            let _protection = entry.number(2)?;
            self.item(id).kind = entry.kind()?;
        }
        Some(())
    }

    fn read_locations(
        &mut self,
        mut fields: Fields,
        inline: Option<&'a [u8]>,
        file_length: u64,
    ) -> Option<()> {
        let (version, _) = fields.version()?;
        let sizes = fields.number(2)? as usize;
        let [offset_size, length_size, base_size, index_size] =
            [12, 8, 4, 0].map(|shift| sizes >> shift & 15);
        for _ in 0..fields.number(id_bytes(version > 1))? {
            let item = self.item(fields.number(id_bytes(version > 1))?);
            if version > 0 && fields.number(2)? & 15 == 1 {
                item.inline = Some(inline?);
            }
            let whole = item.inline.map_or(file_length, |data| data.len() as u64);
            let _data_reference = fields.number(2)?;
            let base = fields.number(base_size)?;
            let count = fields.number(2)?;
            // Only an item in one piece may leave out its length.
            if count > 1 && length_size == 0 {
                return None;
            }
            for _ in 0..count {
                fields.bytes(if version > 0 { index_size } else { 0 })?;
                let start = base.checked_add(fields.number(offset_size)?)?;
                item.extents.push(match fields.number(length_size)? {
                    0 => start..whole.max(start),
                    length => start..start.checked_add(length)?,
                });
            }
        }
        Some(())
    }

    fn read_properties(&mut self, boxes: &[(Kind, &'a [u8])]) -> Option<()> {
        let properties = child(boxes, b"ipco")?.boxes();
        for (_, associations) in boxes.iter().filter(|(kind, _)| kind == b"ipma") {
            let mut fields = Fields(associations);
            let (version, flags) = fields.version()?;
            // The top bit of an index says whether the property is essential.
            let (bytes, mask) = if flags & 1 == 1 {
                (2, 0x7FFF)
            } else {
                (1, 0x7F)
            };
            for _ in 0..fields.number(4)? {
                let item = self.item(fields.number(id_bytes(version > 0))?);
                for _ in 0..fields.number(1)? {
                    if let Some(index) = (fields.number(bytes)? & mask).checked_sub(1) {
                        item.properties.push(*properties.get(index as usize)?);
                    }
                }
            }
        }
        Some(())
    }

    fn read_references(&mut self, mut fields: Fields) -> Option<()> {
        let bytes = id_bytes(fields.version()?.0 > 0);
        for (kind, content) in fields.boxes() {
            let mut fields = Fields(content);
            let item = self.item(fields.number(bytes)?);
            for _ in 0..fields.number(2)? {
                item.references.push((kind, fields.number(bytes)?));
            }
        }
        Some(())
    }
}
