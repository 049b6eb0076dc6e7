"""Operations over the store: recording, verification, trials and lists of plans."""
