"""Complex orders, under EDGX Rule 21.20 and Arca Rule 6.91. Comments speak of a buy."""
