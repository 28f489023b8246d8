//! General-purpose coders behind one small interface.
