//! What has been set on the page. It is all that the state file holds.

use super::content::{Content, Text};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PageSettings {
    /// The width and the height of the display.
    pub canvas: [usize; 2],
    /// `None` while the page leaves the display to the senders.
    pub content: Option<Content>,
    /// The last text that was shown. The page's form keeps it while something else is on display.
    pub text: Option<Text>,
    /// `None` while the configured brightness applies.
    pub brightness: Option<Brightness>,
    /// The access token that was made for the page, so that its links outlive a restart.
    pub token: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Brightness {
    /// From 0 to 1.
    pub value: f64,
    /// What the display file or the command line gave when the page set `value`.
    pub configured: f64,
}

impl PageSettings {
    pub fn set_content(&mut self, content: Option<Content>) {
        if let Some(Content::Text(text)) = &content {
            self.text = Some(text.clone());
        }
        self.content = content;
    }

    /// The name of the test pattern, if that is the content.
    pub fn pattern(&self) -> Option<&str> {
        match &self.content {
            Some(Content::Pattern(name)) => Some(name),
            _ => None,
        }
    }

    /// The uploaded file, or no bytes if the content is not a picture.
    pub fn picture(&self) -> &[u8] {
        match &self.content {
            Some(Content::Picture(file)) => file,
            _ => &[],
        }
    }
}
