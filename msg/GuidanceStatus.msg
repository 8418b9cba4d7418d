# What guidance saw and expects, once for each command and with the same stamp.
# Numbers that are not known, as while waiting, are zero.
std_msgs/Header header

uint8 WAITING=0
uint8 APPROACHING=1
uint8 HOLDING=2
uint8 MISSED=3
uint8 phase
string reason       # what it waits for, or why it expects no capture; empty when all is well
bool enabled
uint32 engagement   # goes up by one at each new engagement

float64 range           # r, m
float64 bearing         # gamma, rad
float64 bearing_rate    # gamma dot, rad/s
float64 closing_speed   # v_c, m/s
float64 pointing_error  # gamma - psi, rad

# For lq the "miss" is across the line of sight, as in the paper. For predictive it is the range.
float64 time_to_go            # t_go, s
float64 zero_effort_miss      # z_d, m
float64 zero_effort_pointing  # z_psi, rad
float64 aim_miss              # c*_d, m
float64 aim_pointing          # c*_psi, rad
builtin_interfaces/Time capture_time  # predicted: stamp + t_go; zero if none is expected

uint8 RANGE_UPPER=1
uint8 RANGE_LOWER=2
uint8 POINTING_UPPER=4
uint8 POINTING_LOWER=8
uint8 active_constraints  # a sum of the four above: the paper's nine cases

bool accel_saturated
bool torque_saturated
float64 compute_time  # s

# The newest sample of each input that this tick used, so that replay can feed it the same:
# stamps in ns of the pursuer, the target, the turret and the actuators.
int64[4] input_stamps
