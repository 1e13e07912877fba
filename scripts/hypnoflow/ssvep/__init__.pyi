from .flicker import find_trains as find_trains
from .movement import frame_differences as frame_differences
from .on_off import predicted_response as predicted_response
from .snr_model import noise_floor_db as noise_floor_db
from .snr_model import predicted_coherence as predicted_coherence
from .tagging import pair_coherence as pair_coherence
from .tagging import power_db as power_db
