"""Fits the bundled model again, on all the labelled catalogues."""

from labelled import model_without

from sudocqual.evidence.model import BUNDLED, model_text

if __name__ == "__main__":
    model = model_without(None)
    BUNDLED.write_text(model_text(model), encoding="utf-8")
    print(f"Wrote {BUNDLED.name}: {dict(model.trained_on)}, {model.thresholds}")
