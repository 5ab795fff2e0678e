# Applied in us-east-1, since some regions' CloudFormation has no budgets.
AWSTemplateFormatVersion: "2010-09-09"
Description: Stationhouse - mail when the account's bill for the month passes a limit

Parameters:
  Email:
    Type: String
  Dollars:
    Type: Number
    MinValue: 1

Resources:
  # Unnamed, because a new address replaces it, and two cannot share a name.
  Budget:
    Type: AWS::Budgets::Budget
    Properties:
      Budget:
        BudgetType: COST
        TimeUnit: MONTHLY
        BudgetLimit: {Amount: !Ref Dollars, Unit: USD}
      NotificationsWithSubscribers:
        - Notification: {NotificationType: FORECASTED, ComparisonOperator: GREATER_THAN, Threshold: 100}
          Subscribers: [{SubscriptionType: EMAIL, Address: !Ref Email}]
        - Notification: {NotificationType: ACTUAL, ComparisonOperator: GREATER_THAN, Threshold: 100}
          Subscribers: [{SubscriptionType: EMAIL, Address: !Ref Email}]
