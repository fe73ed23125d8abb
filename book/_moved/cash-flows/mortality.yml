measuring-mortality: estimating-the-uncertainty-of-mortality
from-a-study-to-the-factor: the-beta-posterior-of-the-survival-rate
